"""A PLC over Modbus TCP or RTU, driven by the register map in the ship's configuration."""

from vaarweg.interfaces.autopilots.modbus.adapter import ModbusAutopilot

__all__ = ["ModbusAutopilot"]
