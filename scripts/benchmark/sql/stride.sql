-- Passes the flows one stride downstream, and doubles the stride. Ten rounds of this reach
-- 1,000 pipes down, where a recursive query would take a round for each pipe.
CREATE OR REPLACE TABLE carried AS
SELECT pipe, sum(average) AS average, sum(infiltration) AS infiltration
FROM (
    FROM carried
    UNION ALL
    SELECT ahead, average * share, infiltration * share FROM carried JOIN strides USING (pipe)
)
GROUP BY pipe;

CREATE OR REPLACE TABLE strides AS
SELECT a.pipe, b.ahead, sum(a.share * b.share) AS share
FROM strides a JOIN strides b ON a.ahead = b.pipe
GROUP BY ALL;
