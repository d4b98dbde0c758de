"""Training and scoring the finder of pacemakers' spikes."""
