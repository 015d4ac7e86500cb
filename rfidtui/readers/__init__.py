"""One folder per reader family, and the contract that they all keep."""
