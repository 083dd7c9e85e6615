site_name: loadbal
use_directory_urls: false  # The site then opens from a folder, with no server.
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false

markdown_extensions:
  - pymdownx.highlight:
      noclasses: true
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            members_order: __all__
            merge_init_into_class: true
            separate_signature: true
            show_root_toc_entry: false
            show_source: false
            filters: ["!^_", "!^(exact_budget|machine_sets|together_numbers|apart_numbers)$"]

nav:
  - index.md
  - Tutorials: [tutorial-workshop.md, tutorial-gpu.md, tutorial-shards.md]
  - The window: [guide.md, workbench.md, recovery.md]
  - Programs: [command-line.md, api.md, reference.md]
  - Formats: [files.md, timings.md, instance-file.md]
  - Methods: [glossary.md, solver.md, time.md, scheme.md, eptas.md, benchmarks.md]
  - Development: [architecture.md, contributing.md]
