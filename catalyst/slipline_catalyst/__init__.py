"""What the shipped Catalyst scripts share. A script of your own can import it too."""
