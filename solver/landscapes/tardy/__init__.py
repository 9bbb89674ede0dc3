"""The job shop with due dates: the job shop's graph, with a tail to every job."""
