"""Ways to find good solutions early. None of them bears on the bound."""
