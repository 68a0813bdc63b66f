"""Low-pass, high-pass, band-pass and band-stop filters, and the styles in which they are built."""
