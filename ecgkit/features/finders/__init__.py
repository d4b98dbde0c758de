"""Two learned finders that look inside one beat: for its P wave, and for a pacemaker's spike."""
