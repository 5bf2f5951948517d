# Figures of this release that were wrong. ../README.md says how to add one.
