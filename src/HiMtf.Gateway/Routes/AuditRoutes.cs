using System.Text;
using HiMtf.Engine.Records;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Records;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

/// <summary>The routes that show alerts and the audit trail.</summary>
internal sealed class AuditRoutes(AdminContext admin)
{
    private static readonly Lock _exporting = new();

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/alerts", ListAlertsAsync)
            .WithSummary(
                $"The last {Notice.Kept} alerts about the market, risk limits and the venue itself, newest first"
            )
            .ForFirms();
        api.MapGet("/audit", ListAuditAsync)
            .WithSummary($"The last {AuditEntry.Kept} changes with their authors, newest first");
        api.MapGet("/audit/export", ExportAudit)
            .WithSummary("The whole audit trail that the journal has, as CSV")
            .Produces<string>(contentType: "text/csv");
    }

    /// <param name="after">Only those later than this time of an alert, or of /status.</param>
    private Task<AlertView[]> ListAlertsAsync(DateTime? after, HttpContext http)
    {
        var caller = Caller.Of(http);
        long afterUs = after is { Year: > 2000 and < 2200 } time ? RomeTime.ToUs(time) : long.MinValue;
        return admin.ReadAsync((state, _) => AlertView.ListOf(state, caller, afterUs));
    }

    private async Task<IEnumerable<AuditView>> ListAuditAsync()
    {
        var entries = await admin.ReadAsync((state, _) => state.Audit.ToArray());
        return entries.Reverse().Select(AuditView.Of);
    }

    // It reads the whole journal, so exports take turns. The rows wait in a file, as there may be many.
    private IResult ExportAudit()
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.Open,
            Access = FileAccess.ReadWrite,
            Options = FileOptions.DeleteOnClose,
        };
        var rows = new FileStream(Path.GetTempFileName(), options);
        try
        {
            using (var text = new StreamWriter(rows, Encoding.UTF8, leaveOpen: true))
            {
                lock (_exporting)
                    new RecordExport(admin.DataFolder, new ExportFilter()).Write("audit", text);
            }

            rows.Position = 0;
            return Results.Stream(rows, "text/csv; charset=utf-8", "audit.csv");
        }
        catch
        {
            rows.Dispose();
            throw;
        }
    }
}
