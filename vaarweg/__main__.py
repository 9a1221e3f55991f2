from vaarweg.cli import main

main()
