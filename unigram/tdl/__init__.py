"""HPSG grammars in DELPH-IN's type description language, with the settings of ACE or the LKB.

Start with `loading.py`. It takes a grammar through `ace.py` or `lkb.py`, `reading.py`,
`expansion.py` and `compiling.py`. At parse time, `preprocessor.py` and `tokens.py` make the tokens,
`lexicon.py` and `affixes.py` find their entries, `restriction.py` lets the chart pack,
`unpacking.py` takes the trees out, and `mrs.py` reads the meaning. `grammar.py` plugs these in.

To generate from an MRS, start with `generation.py`.
"""

from unigram.tdl.loading import load_tdl, load_tdl_types
