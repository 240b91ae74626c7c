export { availableBackends } from './backends.js';
export { type Backend, type BatchInference, type Inference, InferenceEngine } from './engine.js';
export { type LoadModelOptions, loadModel } from './load-model.js';
export { type PortfolioWeights, predictWeights } from './predict-weights.js';
