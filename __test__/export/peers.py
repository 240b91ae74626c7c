"""Opens the exports in each folder named, as a Python user would, and prints what they answer."""

import json
import sys
from pathlib import Path

import gymnasium as gym
import numpy as np
import onnx
import torch
from safetensors import safe_open
from safetensors.torch import load_file
from stable_baselines3.common.policies import ActorCriticPolicy


def answers(actions, values, manifest):
    return {"actions": actions.ravel().tolist(), "values": values.ravel().tolist(), "manifest": json.loads(manifest)}


def check_onnx(path):
    model = onnx.load(path)
    onnx.checker.check_model(model, full_check=True)
    shape = lambda port: [size.dim_param or size.dim_value for size in port.type.tensor_type.shape.dim]
    return {
        "opset": model.opset_import[0].version,
        "ports": {port.name: shape(port) for port in [*model.graph.input, *model.graph.output]},
        "manifest": json.loads({entry.key: entry.value for entry in model.metadata_props}["axon.manifest"]),
    }


def run_torchscript(path, observations):
    extra = {"axon.manifest": ""}
    module = torch.jit.load(path, _extra_files=extra)
    return {**answers(*module(observations), extra["axon.manifest"]), "names": sorted(module.state_dict())}


def run_safetensors(path, observations):
    """Builds a Stable-Baselines3 policy from the file alone."""
    with safe_open(path, "pt") as file:
        text = file.metadata()["axon.manifest"]
    manifest, weights = json.loads(text), load_file(path)
    space = manifest["actionSpace"]
    is_discrete = space["type"] == "discrete"
    widths = lambda net: [len(weights[name]) for name in sorted(weights) if f".{net}." in name and name.endswith("bias")]
    policy = ActorCriticPolicy(
        gym.spaces.Box(-np.inf, np.inf, (manifest["observationSize"],)),
        gym.spaces.Discrete(space["n"]) if is_discrete else gym.spaces.Box(np.float32(space["low"]), np.float32(space["high"])),
        lambda _: 0.0,
        net_arch={"pi": widths("policy_net"), "vf": widths("value_net")},
        activation_fn={"tanh": torch.nn.Tanh, "relu": torch.nn.ReLU}[manifest["activation"]],
    )
    policy.load_state_dict(weights, strict=True)
    actions = policy.predict(observations.numpy(), deterministic=True)[0]
    return {**answers(actions, policy.predict_values(observations), text), "names": sorted(weights)}


def run_portfolio(folder: Path, features: torch.Tensor) -> dict[str, object]:
    module = torch.jit.load(folder / "model.pt")
    # TorchScript optimises a function after its first calls.
    forecasts = [module(features) for _ in range(3)][-1]
    return {"onnx": check_onnx(folder / "model.onnx"), "forecasts": forecasts.ravel().tolist()}


def open_exports(folder):
    observations = torch.tensor(json.loads((folder / "observations.json").read_text()), dtype=torch.float32)
    if "portfolio" in check_onnx(folder / "model.onnx")["manifest"]:
        return run_portfolio(folder, observations)
    return {
        "onnx": check_onnx(folder / "model.onnx"),
        "pt": run_torchscript(folder / "model.pt", observations),
        "safetensors": run_safetensors(folder / "model.safetensors", observations),
    }


torch.set_num_threads(1)
print(json.dumps([open_exports(Path(folder)) for folder in sys.argv[1:]]))
