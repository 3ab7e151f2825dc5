"""Trying the demo town's sample files in the dialog."""

import streamlit as st

from prpp.api.samples import SAMPLES, sample_path
from prpp.ui.imports.draft import Draft
from prpp.ui.imports.uploads import Upload


def first_sample() -> Draft:
    """The sample on which the dialog opens."""
    return _draft(next(iter(SAMPLES)))


def choose(draft: Draft) -> Draft:
    """Draw the choice of samples, and return the chosen one."""
    name = st.selectbox(
        "Sample file. Its days, hours and containers are invented",
        list(SAMPLES),
        format_func=SAMPLES.__getitem__,
        key="import-sample",
    )
    return draft if name == draft.sample else _draft(name)


def _draft(name: str) -> Draft:
    draft = Draft("marks", Upload(name, sample_path(name).read_bytes()))
    draft.sample = name
    return draft
