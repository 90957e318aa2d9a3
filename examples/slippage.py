# How far each trade lay from the middle of the quote before it. From this folder:
#   spark-submit --jars $(sparkflint jar) --conf spark.sql.extensions=sparkflint.FlintExtensions \
#     --files functions.ts --conf spark.flint.functions=functions.ts slippage.py
from datetime import datetime

from pyspark.sql import SparkSession

spark = SparkSession.builder.getOrCreate()


def at(second):
    return datetime(2024, 1, 2, 9, 30, second)


trades = [(at(1), "A", 101.0), (at(3), "B", 49.0), (at(20), "A", 99.0)]
quotes = [(at(0), "A", 99.0, 101.0), (at(2), "B", 49.0, 51.0)]
spark.createDataFrame(trades, "time timestamp, symbol string, price double").createTempView("trades")
spark.createDataFrame(quotes, "time timestamp, symbol string, bid double, ask double").createTempView("quotes")

slippage = spark.sql("""
    SELECT symbol, basis_points(price, mid(bid, ask)) AS slippage
    FROM flint_asof_join(TABLE(trades), TABLE(quotes), key => 'symbol', tolerance => '5s')""")
for row in slippage.collect():
    print(row.symbol, row.slippage)
