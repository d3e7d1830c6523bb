"""The Raspberry Pi receiver. Its public surface is the `galleria-receiver` command and `packet`."""
