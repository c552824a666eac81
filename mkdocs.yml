site_name: unigram
site_description: Typed unification grammars, a chart parser, and a German grammar checker
strict: true
# With file names in its addresses, the built site also opens from a folder, without search.
use_directory_urls: false
exclude_docs: /site/*.py
not_in_nav: /lexicon/LICENSE.md
hooks: [docs/site/hooks.py]
extra_css: [site/style.css]
watch: [unigram, tests/public_interface.txt]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # The default fonts would be fetched from another host.
  features: [navigation.sections, navigation.tabs, navigation.footer, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/site/public_interface.py]
            docstring_style: null
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_signature_annotations: true
            line_length: 72
            show_if_no_docstring: true
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/first-grammar.md
      - tutorials/first-notebook.md
  - Guides:
      - Using unigram:
          - guides/command-line.md
          - guides/python.md
          - guides/files.md
          - guides/documents.md
          - guides/corpora.md
      - German text:
          - guides/german.md
          - guides/compounds.md
          - guides/server.md
          - guides/editors.md
      - Structures and types:
          - guides/feature-structures.md
          - guides/pictures.md
          - guides/hierarchies.md
      - Writing grammars:
          - guides/nltk.md
          - guides/grammars.md
          - guides/debugging.md
          - guides/suites.md
          - guides/generation.md
          - guides/probabilistic.md
          - guides/patr.md
          - guides/categorial.md
          - guides/dcg.md
          - guides/tdl.md
      - Textbook algorithms:
          - guides/textbook.md
          - guides/automata.md
          - guides/rewrite-rules.md
          - guides/combinators.md
      - Morphology:
          - guides/finite-state.md
          - guides/word-grammars.md
  - Reference:
      - reference/commands.md
      - limits.md
      - lexicon/README.md
      - Python:
          - unigram: reference/unigram.md
          - unigram.compat: reference/compat.md
          - unigram.explore: reference/explore.md
          - unigram.files: reference/files.md
          - unigram.fst: reference/fst.md
          - unigram.textbook: reference/textbook.md
          - unigram.transform: reference/transform.md
          - unigram.workbench: reference/workbench.md
  - Figures: figures.md
  - Development:
      - architecture.md
      - CONTRIBUTING.md
      - CHANGELOG.md
