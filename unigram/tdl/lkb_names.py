"""The LKB's functions and variables, and the settings that they stand for."""

import re

from unigram.tdl.settings import (
    ENTRIES,
    LABELS,
    LEXICAL_FILTERING,
    LEXICAL_RULES,
    OTHERS,
    POST_GENERATION,
    RULES,
    TOKEN_MAPPING,
    TYPES,
)

LOADERS = {
    "read-tdl-type-files-aux": TYPES,
    "read-tdl-type-patch-files-aux": TYPES,
    "read-tdl-leaf-type-file-aux": TYPES,
    "read-cached-leaf-types-if-available": TYPES,
    "read-tdl-lex-file-aux": ENTRIES,
    "read-tdl-lex-files-aux": ENTRIES,
    "read-cached-lex-if-available": ENTRIES,
    "read-tdl-grammar-file-aux": RULES,
    "read-tdl-lex-rule-file-aux": LEXICAL_RULES,
    "read-morph-file-aux": LEXICAL_RULES,
    "read-tdl-start-file-aux": OTHERS,
    "read-tdl-psort-file-aux": OTHERS,
    "read-tdl-parse-node-file-aux": LABELS,
    "read-token-mapping-file-aux": TOKEN_MAPPING,
    "read-lexical-filtering-file-aux": LEXICAL_FILTERING,
    "read-post-generation-mapping-file-aux": POST_GENERATION,
}
TYPE_NAMES = {
    "*toptype*": "top",
    "*string-type*": "string",
    "*list-type*": "list",
    "*non-empty-list-type*": "cons",
    "*empty-list-type*": "null",
    "*diff-list-type*": "diff-list",
    "*token-type*": "token",
}
PATHS = {
    **{f"*token-{p}-path*": p for p in ("form", "id", "from", "to", "postags", "posprobs")},
    **{f"*chart-mapping-{p}-path*": p for p in ("input", "output", "context", "position", "jump")},
    "*lexicon-tokens-path*": "tokens",
    "*lexicon-last-token-path*": "last-token",
    "*ersatz-carg-path*": "ersatz",
    "*psoa-top-h-path*": "top",
    "*psoa-index-path*": "index",
    "*psoa-liszt-path*": "rels",
    "*psoa-rh-cons-path*": "hcons",
    "*rel-handel-path*": "label",
    "*rel-name-path*": "predicate",
    "*sc-arg-feature*": "qeq-left",
    "*outscpd-feature*": "qeq-right",
    "*main-semantics-path*": "lex-rels",
    "*construction-semantics-path*": "rule-rels",
}
FEATURE_LISTS = {
    "*orth-path*": "orth_path",
    "*initial-semantics-path*": "semantics_path",
    "*label-path*": "label_path",
    "*deleted-daughter-features*": "deleted_daughters",
    "*packing-restrictor*": "restrictor",
    "*gen-packing-restrictor*": "generation_restrictor",
    "*ignored-sem-features*": "deleted_roles",
}
NAME_LISTS = {
    "*start-symbol*": "roots",
    "*gen-start-symbol*": "generation_roots",
    "*spanning-only-rules*": "spanning_only",
    "*unknown-word-types*": "unknown_word_types",
    "*parse-ignore-rules*": "unused_in_parsing",
    "*gen-ignore-rules*": "unused_in_generation",
    "*duplicate-lex-ids*": "unused_in_generation",
}
FIXED = {
    "*list-head*": ["first"],
    "*list-tail*": ["rest"],
    "*diff-list-list*": ["list"],
    "*diff-list-last*": ["last"],
    "*args-path*": ["args"],
    "*label-template-type*": ["label"],
    "*sem-relation-suffix*": ["_rel"],
    "*value-feats*": ["carg"],
}
"""Only these values are honoured. For any other variable, only `nil` is."""
WITHOUT_EFFECT = re.compile(
    r"""
      in-package | format | print | error | if | when | unless | set-coding-system
    | grammar-encoding | batch-check-lexicon | index-(for-generator|\w+-rules) | clear-.* | lui-.*
    | set-temporary-lexicon-filenames | hide-in-type-hierarchy-p | (gen-)?(rule|lex)-priority
    | \*( grammar-(version|directory) | active-parsing-p | chart-(limit|packing-p) | check-paths.*
        | maximum-.* | dag-pool.* | display-.* | .*-font-size | last-parses | tsdb-.* | lexdb-.*
        | cdb-.* | gen-(packing|filtering)-p | discriminant-path | .*batch-check-fn | eds-.*
        | feat-priority-list | scoping-call-limit | unpacking-scoring-hook | .*-temp-.*file )\*
    """,
    re.VERBOSE,
)
"""These concern the LKB's own windows, files, speed and memory."""
