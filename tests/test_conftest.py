import sys

import pytest


@pytest.mark.parametrize(
    "event",
    [
        ("socket.connect", None, ("192.0.2.1", 80)),
        ("socket.sendto", None, ("2001:db8::1", 53)),
        ("socket.getaddrinfo", "example.invalid", 80, 0, 0, 0),
    ],
)
def test_the_guard_refuses_other_hosts(event):
    # Only the audit event is raised; no socket exists.
    with pytest.raises(pytest.fail.Exception, match="only loopback"):
        sys.audit(*event)
