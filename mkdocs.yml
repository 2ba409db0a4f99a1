site_name: wdmgroom
site_description: Traffic grooming in heterogeneous WDM mesh networks
# Links name files, so that the built site also opens from a folder.
use_directory_urls: false

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, navigation.footer]

hooks: [docs/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__/

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [framework]
          options:
            docstring_style: numpy
            # Keywords that are explained one by one are not in a signature.
            docstring_options: { warn_unknown_params: false, warn_missing_types: false }
            # A table would call every keyword without a stated default "required".
            docstring_section_style: list
            filters: ["!^_"]
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 2 }

validation:
  anchors: warn
  unrecognized_links: warn

nav:
  - Home: index.md
  - concepts.md
  - first-study.md
  - How-to:
      - recipes.md
      - tutorial.md
      - python.md
      - notebook.md
      - explorer.md
      - learning.md
  - Reference:
      - experiments.md
      - commands.md
      - files.md
      - results.md
      - dynamic.md
      - optical.md
      - routing.md
      - growth.md
      - protection.md
      - failures.md
      - optimum.md
      - model.md
      - formulas.md
      - plugins.md
      - api.md
  - Results:
      - paper.md
      - heterogeneity.md
      - rmsa.md
      - speed.md
  - development.md
