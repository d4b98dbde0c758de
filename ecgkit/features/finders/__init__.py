"""A learned finder that looks inside one beat for a pacemaker's spike."""
