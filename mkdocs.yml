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
  - Setting up a problem:
      - docs/equations.md
      - docs/case-file.md
      - docs/boundaries.md
      - docs/schemes.md
      - docs/gases.md
      - docs/materials.md
      - docs/shallow-water.md
      - docs/laws.md
      - docs/geometry.md
      - docs/incompressible.md
      - docs/channels.md
      - docs/scalars-and-sources.md
      - docs/bodies.md
      - docs/time-step.md
  - Results:
      - docs/output.md
      - docs/measures.md
      - docs/in-situ.md
      - docs/cluster.md
  - Reference:
      - docs/keys.md
      - docs/compatibility.md
      - docs/python.md
      - docs/library.md
      - docs/methods.md
  - Evidence:
      - docs/verification.md
      - docs/performance.md
      - docs/costs.md
      - docs/scaling.md
  - Development:
      - docs/architecture.md
      - CONTRIBUTING.md
