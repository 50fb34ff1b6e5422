from fishmodels.cli import main

main()
