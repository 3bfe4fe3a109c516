"""Fast, exact verification and discovery of denial constraints."""
