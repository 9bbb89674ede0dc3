"""Tables with a row for each job and a column for each machine or step."""
