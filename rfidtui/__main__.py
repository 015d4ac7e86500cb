from rfidtui.cli.main import main

main()
