"""Many runs that differ in a setting or two, and the files that report them."""
