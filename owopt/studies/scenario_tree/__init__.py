"""What the kinds on a scenario tree, `staging` and `mix`, share."""
