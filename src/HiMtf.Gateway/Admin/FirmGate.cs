namespace HiMtf.Gateway.Admin;

/// <summary>What a call costs the venue, which decides how a firm's calls are bounded.</summary>
internal enum FirmCall
{
    Ordinary,
    Search,
    KillSwitch,
}

/// <summary>Marks a route that a firm's token may call. Its handler must hide what is another firm's.</summary>
internal sealed record OpenToFirms(FirmCall Call);

/// <summary>Keeps a firm's token from every route that is not marked, so that a new route is closed to it.</summary>
internal static class FirmGate
{
    public static RouteHandlerBuilder ForFirms(this RouteHandlerBuilder route, FirmCall call = FirmCall.Ordinary) =>
        route.WithMetadata(new OpenToFirms(call));

    /// <returns>Null if the route is closed to the caller, or the call names another firm.</returns>
    public static FirmCall? AdmittedCallOf(HttpContext http)
    {
        var caller = Caller.Of(http);
        string?[] named = [http.GetRouteValue("firm") as string, .. http.Request.Query["firm"]];
        bool namesOnlyItself = named.All(firm => string.IsNullOrEmpty(firm) || caller.MaySee(firm));
        return namesOnlyItself ? http.GetEndpoint()?.Metadata.GetMetadata<OpenToFirms>()?.Call : null;
    }

    // The refusal looks at no state and repeats no name, so it cannot tell whether another firm exists.
    public static Task HandleAsync(HttpContext http, RequestDelegate next)
    {
        var caller = Caller.Of(http);
        if (!caller.IsFirm || AdmittedCallOf(http) is not null)
            return next(http);
        string fault = $"This token reaches only market data and the risk, orders and trades of {caller.Firm}.";
        return Answers.Fault(StatusCodes.Status403Forbidden, fault).ExecuteAsync(http);
    }
}
