//! Running means of the glue of learned clauses. When recent clauses are worse than usual, a restart is due
//! (Biere and Fröhlich, 2015).

use crate::parameters::Parameters;

#[derive(Default)]
pub(crate) struct GlueTrend {
    recent: f64,
    usual: f64,
    clauses: f64,
}

impl GlueTrend {
    pub(crate) fn record(&mut self, glue: u32, parameters: &Parameters) {
        self.clauses += 1.0;
        let spans = [parameters.recent_glue_span, parameters.usual_glue_span];
        for (mean, span) in [&mut self.recent, &mut self.usual].into_iter().zip(spans) {
            *mean += (f64::from(glue) - *mean) / span.min(self.clauses);
        }
    }

    /// `None` before the first clause.
    pub(crate) fn usual(&self) -> Option<f64> {
        (self.clauses > 0.0).then_some(self.usual)
    }

    pub(crate) fn is_rising(&self, parameters: &Parameters) -> bool {
        self.recent > parameters.glue_restart_margin * self.usual
    }
}
