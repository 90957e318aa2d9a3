-- One-minute bars, and a moving mean of their closes:
--   spark-sql --jars $(sparkflint jar) --conf spark.sql.extensions=sparkflint.FlintExtensions -f bars.sql
WITH trades AS (SELECT 1704187800 + 20 * id AS ts, 'A' AS symbol, 10 + id AS price FROM range(9)),
     bars AS (SELECT * FROM flint_resample(TABLE(trades), '1min', 'ohlc(price)', key => 'symbol',
                                           time_column => 'ts', time_unit => 's'))
SELECT symbol, price_open, price_close, price_close_mean
FROM flint_summarize_windows(TABLE(bars), 'mean(price_close)', past_rows => 2, key => 'symbol');
