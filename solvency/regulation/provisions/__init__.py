"""The premium provision and the risk margin, as the technical provisions hold them."""
