using HiMtf.Engine.Control;
using HiMtf.Gateway.Input;
using HiMtf.Market.Commands;

namespace HiMtf.Gateway.Admin;

/// <summary>Marks a route that was mapped by <see cref="Mapper"/>, which alone can make one.</summary>
internal sealed class ChangeRoute
{
    private ChangeRoute(BodyForm form) => Form = form;

    public BodyForm Form { get; }

    /// <summary>
    /// Maps the routes that change something. A route only says which <see cref="Change"/> a call asks for, so every
    /// one has the same preview, checks, answer, audit entry and description.
    /// </summary>
    internal sealed class Mapper(RouteGroupBuilder api, AdminContext admin)
    {
        public RouteHandlerBuilder Map(string path, string summary, Func<ChangeRequest, Change> change) =>
            Map(path, summary, new NoBody(), (call, _) => change(call));

        public RouteHandlerBuilder Map<TBody>(string path, string summary, Func<ChangeRequest, TBody, Change> change) =>
            Map(path, summary, new RecordBody<TBody>(), change);

        public RouteHandlerBuilder Map<TBody>(
            string path,
            string summary,
            BodyForm<TBody> form,
            Func<ChangeRequest, TBody, Change> change
        )
        {
            // Without the cast, a handler that takes only the context is a RequestDelegate, whose result is dropped.
            return api.MapPost(path, (Delegate)HandleAsync)
                .WithSummary(summary)
                .WithMetadata(new ChangeRoute(form))
                .Produces<ChangeAnswer>()
                .Produces<Problem>(StatusCodes.Status400BadRequest)
                .Produces<Problem>(StatusCodes.Status404NotFound)
                .Produces<ChangeAnswer>(StatusCodes.Status409Conflict)
                .Produces<Problem>(StatusCodes.Status422UnprocessableEntity);

            async Task<IResult> HandleAsync(HttpContext http)
            {
                var call = await ChangeRequest.ReadAsync(http, form);
                return await MakeAsync(call, () => change(call, form.Read(call.Body)));
            }
        }

        private async Task<IResult> MakeAsync(ChangeRequest call, Func<Change> read)
        {
            var change = call.Strays.Count == 0 ? read() : ReadIfUrgent(read);
            if (change is null)
                return Answers.Fault(StatusCodes.Status400BadRequest, call.Strays);

            var result = await admin.Control.MakeAsync(change, call.Actor);
            bool isStale = result.Faults is [PlanText.HasChanged];
            if (result.Status != CommandStatus.Done && !isStale)
                return result.ToFault();
            var answer = await ChangeAnswer.OfAsync(admin, call, change, result);
            return Results.Json(answer, statusCode: isStale ? StatusCodes.Status409Conflict : StatusCodes.Status200OK);
        }

        // A misspelt property is the likely cause of any other fault in the body, so it is the one to name.
        private static Change? ReadIfUrgent(Func<Change> read)
        {
            try
            {
                return read() is { OnlyStopsTrading: true } change ? change : null;
            }
            catch (Exception e) when (e is BadHttpRequestException or InputException)
            {
                return null;
            }
        }
    }

    /// <exception cref="InvalidOperationException">Some route could change the venue with no plan.</exception>
    public static void RequireOnAllWrites(IEndpointRouteBuilder routes)
    {
        foreach (var endpoint in routes.DataSources.SelectMany(source => source.Endpoints).OfType<RouteEndpoint>())
        {
            // The metrics' library maps its route for every method.
            var methods = endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods;
            bool onlyReads = methods is ["GET"] || endpoint.RoutePattern.RawText == "/metrics";
            if (!onlyReads && endpoint.Metadata.GetMetadata<ChangeRoute>() is null)
                throw new InvalidOperationException($"{endpoint.DisplayName} is not mapped as a change with a plan.");
        }
    }
}
