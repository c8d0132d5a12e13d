based_on: eu2020
risk_margin: {cost_of_capital: 5%}
