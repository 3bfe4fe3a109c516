"""Pictures of rules and of their data. They import matplotlib on first use."""
