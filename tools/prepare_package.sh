#!/bin/sh
# What npm runs before it packs weir, which it also does to install from a git URL.
set -e

# The package is named, as an npx around npm passes its own packages on.
npx --yes --global=false --package deno@2.9.6 deno task --quiet build >&2

# For a git URL, npm first runs `npm install` in a temporary clone. Under `npm install -g` that run is global too,
# and replaces the folder being installed, dependencies and all, by a link to the clone. This puts it back.
installed=$npm_config_global_prefix/lib/node_modules/weir
if [ -n "$_PACOTE_NO_PREPARE_" ] && [ -L "$installed" ] && [ "$installed" -ef . ]; then
  rm "$installed"
  mkdir "$installed"
  cp package.json "$installed"
  npm install --global=false --prefix "$installed" --ignore-scripts --no-package-lock --silent >&2
fi
