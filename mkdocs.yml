site_name: sandpile-bridge
strict: true
use_directory_urls: false
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.top]
nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - The primer, Sage and chipfiring: primer.md
  - Groups, divisors and pictures: groups.md
  - Edge ideals: edge-ideals.md
  - Any ideal: ideals.md
  - Files of ideals: ideal-files.md
  - Python overview: api.md
  - Python reference: reference.md
  - Command: command.md
  - Formats: formats.md
  - To and from the engines: engines.md
  - Your own engine code: evaluate.md
  - Monomial ideals and semigroups: monomials.md
  - Census: census.md
  - Results: results.md
  - Checks: checks.md
  - Backends: backends.md
  - Limits: limits.md
  - Benchmarks: benchmarks.md
  - Algorithms: algorithms.md
  - Glossary: glossary.md
  - Bibliography: bibliography.md
  - Changelog: changelog.md
  - Development: development.md
exclude_docs: "*.py"
hooks: [docs/hooks.py]
validation:
  anchors: warn
  omitted_files: warn
markdown_extensions:
  - toc: {permalink: true}
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: null
            extensions: [docs/docstrings.py]
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
