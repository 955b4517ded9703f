# Publishes this repository as a static site. See docs/site.md.
name: Publish the site

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: actions/setup-node@v5
        with:
          node-version: "22"
      - run: python -m pip install ".[gis]"
      - name: Build, with any lessons and scenarios in course/
        shell: bash
        run: |
          shopt -s nullglob
          material=()
          for file in course/*.toml; do material+=(--lesson "$file"); done
          for file in course/*.json; do material+=(--scenario "$file"); done
          cwdlab site _site "${material[@]}"
      - uses: actions/upload-pages-artifact@v5

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
