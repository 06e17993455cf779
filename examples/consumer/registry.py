"""Prints each solution that a job with --registry wrote. Usage: registry.py HOST:PORT REGISTRY_URL [TOPIC]"""
import sys

from confluent_kafka import Consumer, KafkaException
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext

broker, url, topic = [*sys.argv[1:], "fleetfix.solutions"][:3]
deserialize = AvroDeserializer(SchemaRegistryClient({"url": url}))
consumer = Consumer({"bootstrap.servers": broker, "group.id": "example", "auto.offset.reset": "earliest"})
consumer.subscribe([topic])
while True:
    for record in consumer.consume(100, timeout=1):
        if record.error():
            raise KafkaException(record.error())
        solution = deserialize(record.value(), SerializationContext(topic, MessageField.VALUE))
        print(solution["vehicle"], solution["time_utc"].isoformat(), solution["lat_deg"], solution["lon_deg"], flush=True)
