from propdb.cli.main import main

main()
