from amagat.cli import main

main(prog_name="amagat")
