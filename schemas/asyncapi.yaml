asyncapi: 3.0.0
info:
  title: yardplan
  version: 1.1.0
  description: |
    Yard events in, break-up and make-up plans out. Operations are the service's own: it receives events and sends
    the rest. Topic names are shown with the default prefix, `yard`. The internal topic `yard.state` is left out.
  license:
    name: MIT
defaultContentType: application/avro

servers:
  local:
    host: 127.0.0.1:9092
    protocol: kafka
    description: The broker that `yardplan broker` runs.

channels:
  events:
    address: yard.events
    description: |
      Every event, so that a yard's events have one order. A value is single-object Avro, Avro with Confluent framing,
      or one flat JSON object with `type` and the fields of the envelope and its body.
    messages:
      event:
        $ref: "#/components/messages/event"
    bindings:
      kafka:
        topicConfiguration:
          cleanup.policy: [delete]
  breakupPlans:
    address: yard.plans.breakup
    description: Each revision's header and break-ups. Read with `read_committed`, and pair by `revision`.
    messages:
      breakupPlan:
        $ref: "#/components/messages/breakupPlan"
    bindings:
      kafka:
        topicConfiguration:
          cleanup.policy: [compact]
  makeupPlans:
    address: yard.plans.makeup
    description: Each revision's header, make-ups, withdrawals, stock and KPIs.
    messages:
      makeupPlan:
        $ref: "#/components/messages/makeupPlan"
    bindings:
      kafka:
        topicConfiguration:
          cleanup.policy: [compact]
  rejectedEvents:
    address: yard.events.rejected
    description: Records of `yard.events` that could not be read or applied, or whose yard is stopped.
    messages:
      rejectedEvent:
        $ref: "#/components/messages/rejectedEvent"
    bindings:
      kafka:
        topicConfiguration:
          cleanup.policy: [delete]
  schemas:
    address: yard.schemas
    description: Every schema that records have been written with, for readers of single-object Avro.
    messages:
      schema:
        $ref: "#/components/messages/schema"
    bindings:
      kafka:
        topicConfiguration:
          cleanup.policy: [compact]
  status:
    address: yard.status
    description: Each copy of the service says every 2 seconds what it is planning.
    messages:
      heartbeat:
        contentType: application/json
        payload:
          type: object
          required: [version, partitions, planning, stopped_yards]
          properties:
            version: {type: integer}
            partitions: {type: integer, description: Of `yard.events`.}
            planning: {type: array, items: {type: integer}, description: Those that it serves and nothing holds up.}
            stopped_yards: {type: array, items: {type: string}, description: Their yards whose events are held.}
    bindings:
      kafka:
        topicConfiguration:
          cleanup.policy: [delete]

operations:
  receiveEvents:
    action: receive
    channel:
      $ref: "#/channels/events"
  sendBreakupPlans:
    action: send
    channel:
      $ref: "#/channels/breakupPlans"
  sendMakeupPlans:
    action: send
    channel:
      $ref: "#/channels/makeupPlans"
  sendRejectedEvents:
    action: send
    channel:
      $ref: "#/channels/rejectedEvents"
  sendSchemas:
    action: send
    channel:
      $ref: "#/channels/schemas"
  sendHeartbeats:
    action: send
    channel:
      $ref: "#/channels/status"

components:
  messageBindings:
    keyedByYard:
      kafka:
        key:
          type: string
          description: The yard's name, in UTF-8.
  messages:
    event:
      summary: Something that happened in a yard, or became known.
      bindings:
        $ref: "#/components/messageBindings/keyedByYard"
      payload:
        schemaFormat: application/vnd.apache.avro+json;version=1.9.0
        schema:
          $ref: ./event.avsc
    breakupPlan:
      summary: The hump's half of a plan. A record with no value says that the yard is retired.
      bindings:
        $ref: "#/components/messageBindings/keyedByYard"
      payload:
        schemaFormat: application/vnd.apache.avro+json;version=1.9.0
        schema:
          $ref: ./breakup_plan.avsc
    makeupPlan:
      summary: The make-up half of a plan. A record with no value says that the yard is retired.
      bindings:
        $ref: "#/components/messageBindings/keyedByYard"
      payload:
        schemaFormat: application/vnd.apache.avro+json;version=1.9.0
        schema:
          $ref: ./makeup_plan.avsc
    rejectedEvent:
      summary: The original key and value, with the reason and the position in headers.
      contentType: application/octet-stream
      headers:
        type: object
        required: [reason, partition, offset]
        properties:
          reason:
            type: string
            description: Why, in English.
          partition:
            type: string
            description: The record's partition of `yard.events`, in decimal.
          offset:
            type: string
            description: Its offset there, in decimal.
          held:
            type: string
            description: Present if the yard is stopped. `yardplan resend` sends such events again.
          truncated:
            type: string
            description: Present if the record was too large to copy whole. The original value's length in bytes.
      payload:
        type: string
        format: binary
    schema:
      summary: An Avro schema, as JSON.
      contentType: application/json
      bindings:
        kafka:
          key:
            type: string
            pattern: "^[0-9a-f]{16}$"
            description: The CRC-64-AVRO fingerprint in hex, its bytes in the order in which they follow `c3 01`.
      payload:
        type: object
