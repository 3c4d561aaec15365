from dpteach_widgets.command.main import main

raise SystemExit(main())
