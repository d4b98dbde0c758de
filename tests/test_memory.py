import platform

import psutil
import pytest

from ecgkit._runtime.memory import give_back_memory


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc keeps freed memory so")
def test_freed_memory_between_live_blocks_goes_back_to_the_system():
    blocks = [b"x" * (50_000 + size) for size in range(2000)]
    del blocks[:-1]  # The last one pins the top of the heap.
    held = psutil.Process().memory_info().rss
    give_back_memory()
    assert held - psutil.Process().memory_info().rss > 30e6
