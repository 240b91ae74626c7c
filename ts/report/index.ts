export { type BacktestReportOptions, renderBacktestReport } from './backtest-report.js';
export { renderStudyReport, type StudyReportOptions } from './study-report.js';
export { tradesCsv } from './trades-csv.js';
