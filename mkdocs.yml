site_name: wavecore
theme: readthedocs
use_directory_urls: false
hooks: [docs/api_pages.py]
exclude_docs: |
  /api_pages.py
  /reproduce/
validation:
  omitted_files: warn
  anchors: warn
markdown_extensions:
  - toc:
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: google
            filters: ["!^_", "^__call__$"]
            merge_init_into_class: true
            show_root_heading: true
            show_source: false
            show_bases: false
nav:
  - README.md
  - examples/README.md
  - conventions.md
  - synthesis.md
  - design-values.md
  - steep-seas.md
  - records.md
  - prediction.md
  - resource.md
  - formats.md
  - Reference:
      - Overview: reference.md
      - api/wavecore.md
      - api/wavecore.spectra.md
      - api/wavecore.responses.md
      - api/wavecore.prediction.md
      - api/wavecore.resource.md
      - api/wavecore.io.md
      - api/wavecore.plot.md
  - validation.md
  - performance.md
  - upgrading.md
  - architecture.md
