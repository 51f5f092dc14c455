# Names of files in config/studies, as a list; or all of them.
studies: all
