"""Every method, and its variants, as the contents of [scheme]."""

METHODS = {
    name: f"method='{name}'"
    for name in ("muscl", "kappa", "hancock", "nt", "jst", "slip", "weno5", "wave_propagation")
}

VARIANTS = METHODS | {
    "nt_free": "method='nt', jacobian='free'",
    "jst_eled": "method='jst', switch='eled'",
    "slip_reconstruction": "method='slip', form='reconstruction'",
}

EULER_VARIANTS = VARIANTS | {
    "kappa_conserved": "method='kappa', variables='conserved'",
    "hancock_characteristic": "method='hancock', variables='characteristic', flux='hllc'",
    "nt_characteristic": "method='nt', variables='characteristic'",
    "nt_conserved": "method='nt', variables='conserved'",
    "jst_pressure": "method='jst', switch='pressure'",
}


def scheme(name):
    """Overrides for a variant with its own defaults for time."""
    return [f"scheme={{{EULER_VARIANTS[name]}}}"]


def takes_any_grid(name):
    return name != "weno5"
