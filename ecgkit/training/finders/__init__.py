"""Training and scoring the finders of P waves and of pacemakers' spikes."""
