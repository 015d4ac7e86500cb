"""What tags are, whoever reads them."""
