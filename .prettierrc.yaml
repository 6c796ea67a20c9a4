printWidth: 120
singleQuote: true
arrowParens: avoid
