"""Prints each solution as a line of JSON. Usage: solutions.py HOST:PORT SCHEMAS [TOPIC]"""
import io
import json
import pathlib
import sys

import avro.io
import avro.schema
from confluent_kafka import Consumer, KafkaException

broker, schemas, topic = [*sys.argv[1:], "fleetfix.solutions"][:3]
reader = avro.io.DatumReader(avro.schema.parse(pathlib.Path(schemas, "Solution.avsc").read_text("utf-8")))
consumer = Consumer({"bootstrap.servers": broker, "group.id": "example", "auto.offset.reset": "earliest",
                     "isolation.level": "read_committed"})
consumer.subscribe([topic])
while True:
    for record in consumer.consume(100, timeout=1):
        if record.error():
            raise KafkaException(record.error())
        # Ten bytes name the writer's schema. Later versions only add fields at the end, so this one reads them too.
        print(json.dumps(reader.read(avro.io.BinaryDecoder(io.BytesIO(record.value()[10:])))), flush=True)
