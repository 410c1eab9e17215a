package engine

import "flag"

var long = flag.Bool("long", false, "run the statistical tests with many more replications")
