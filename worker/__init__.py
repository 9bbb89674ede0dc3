"""The queue: runs in Redis, the workers that solve them, and the processes of `hpts serve`."""
