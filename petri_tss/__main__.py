from petri_tss.cli import main

if __name__ == "__main__":
    main()
