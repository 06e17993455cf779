"""Sends lines of gps_ns,fx,fy,fz,wx,wy,wz from standard input. Usage: imu.py HOST:PORT SCHEMAS VEHICLE [TOPIC]"""
import io
import itertools
import pathlib
import sys

import fastavro
from confluent_kafka import KafkaException, Producer

broker, schemas, vehicle, topic = [*sys.argv[1:], "fleetfix.observations"][:4]
schema = fastavro.schema.load_schema(str(pathlib.Path(schemas, "Imu.avsc")))
fingerprint = fastavro.schema.fingerprint(fastavro.schema.to_parsing_canonical_form(schema), "CRC-64-AVRO")
producer = Producer({"bootstrap.servers": broker, "partitioner": "murmur2_random", "enable.idempotence": True})


def sample(line):
    gps_ns, *numbers = line.split(",")
    force, rate = (dict(zip("xyz", map(float, three))) for three in (numbers[:3], numbers[3:]))
    return {"gps_ns": int(gps_ns), "force_m_per_s2": force, "rate_rad_per_s": rate}


def delivered(error, _record):
    if error:
        raise KafkaException(error)


while batch := [sample(line) for line in itertools.islice(sys.stdin, 20)]:
    value = io.BytesIO()
    value.write(b"\xc3\x01" + bytes.fromhex(fingerprint))
    fastavro.schemaless_writer(value, schema, {"samples": batch})
    producer.produce(topic, key=vehicle, value=value.getvalue(), on_delivery=delivered)
    producer.poll(0)
producer.flush()
