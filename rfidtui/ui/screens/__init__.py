"""Full screens, each imported only when it is opened."""
