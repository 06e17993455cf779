"""Prints each solution as a line of JSON. Usage: solutions.py HOST:PORT SCHEMAS [TOPIC]"""
import io
import json
import pathlib
import sys

import avro.io
import avro.schema
from confluent_kafka import Consumer, KafkaException

broker, schemas, topic = [*sys.argv[1:], "fleetfix.solutions"][:3]
current = avro.schema.parse(pathlib.Path(schemas, "Solution.avsc").read_text("utf-8"))
# Later versions only add fields at the end, so the current schema reads them too. Earlier ones need their own.
earlier = {file.name.split(".")[1].encode(): avro.schema.parse(file.read_text("utf-8"))
           for file in pathlib.Path(schemas, "history").glob("Solution.*.avsc")}
consumer = Consumer({"bootstrap.servers": broker, "group.id": "example", "auto.offset.reset": "earliest",
                     "isolation.level": "read_committed"})
consumer.subscribe([topic])
while True:
    for record in consumer.consume(100, timeout=1):
        if record.error():
            raise KafkaException(record.error())
        reader = avro.io.DatumReader(earlier.get(dict(record.headers() or []).get("version"), current))
        # The first ten bytes are a marker and the schema's fingerprint.
        solution = reader.read(avro.io.BinaryDecoder(io.BytesIO(record.value()[10:])))
        print(json.dumps(solution, default=lambda time: time.isoformat(timespec="milliseconds")[:-6] + "Z"), flush=True)
