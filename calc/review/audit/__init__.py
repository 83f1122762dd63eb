"""`audit`: the numbers printed in somebody else's note, judged against ours."""
