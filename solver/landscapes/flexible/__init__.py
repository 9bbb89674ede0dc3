"""The flexible job shop with least makespan: the job shop's graph, and choices of machine."""
