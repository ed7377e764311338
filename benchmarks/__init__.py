"""Speed and memory, as ratios to a peer or a yardstick measured in the same run."""
