from galleria_receiver.cli import main

main(prog_name="galleria-receiver")
