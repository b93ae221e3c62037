"""As a program, this compiles the classic engine, while another process compiles the rest."""

from goulot.search.classic import engine as classic

if __name__ == "__main__":
    classic.warm_up()
