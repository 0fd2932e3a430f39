# Build it with tools/site, which first gathers the pages in the layout of the repository.
site_name: Slipline
site_description: An MPI-parallel solver for 2D compressible and incompressible flow
copyright: Copyright 2026 the Slipline contributors
docs_dir: !ENV SLIPLINE_PAGES
use_directory_urls: false

theme:
  name: material
  font: false # or the pages would ask Google for theirs
  palette:
    primary: indigo
  icon:
    logo: material/weather-windy
  features:
    - navigation.sections
    - search.highlight

plugins:
  - search

markdown_extensions:
  - tables
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}} # as on GitHub
  - pymdownx.arithmatex:
      generic: true
  - pymdownx.highlight
  - pymdownx.superfences

extra_css:
  - assets/katex/katex.min.css
  - assets/manual.css
extra_javascript:
  - assets/katex/katex.min.js
  - assets/equations.js

nav:
  - Start:
      - Overview: README.md
      - docs/tutorial.md
      - docs/gallery.md
      - docs/install.md
  - Jobs:
      - docs/case-file.md
      - docs/boundaries.md
      - docs/schemes.md
      - docs/time-step.md
      - docs/scalars-and-sources.md
      - docs/gases.md
      - docs/incompressible.md
      - docs/geometry.md
      - docs/bodies.md
      - docs/shallow-water.md
      - docs/laws.md
      - docs/cluster.md
  - Results:
      - docs/output.md
      - docs/measures.md
      - docs/figures.md
      - docs/python.md
      - docs/in-situ.md
  - Reference:
      - docs/keys.md
      - docs/compatibility.md
      - docs/library.md
  - Methods:
      - docs/equations.md
      - docs/methods.md
      - docs/verification.md
      - docs/performance.md
      - docs/architecture.md
      - CONTRIBUTING.md
