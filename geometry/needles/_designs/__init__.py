"""Named designs. Each inherits the parameters of the heel or features that make its idea."""
